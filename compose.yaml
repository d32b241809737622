# A lecture hall: two processes behind nginx, at /uncounted/. See docs/hosting.md.

# Each shares the proxy's network. So deploy/nginx.conf finds it on loopback, and it believes the
# visitor's address that nginx passes on.
x-process: &process
  build: .
  network_mode: service:proxy
  restart: unless-stopped
  mem_limit: 2g
  # The image's own check knows neither the port nor the path.
  healthcheck:
    disable: true
  volumes:
    - classes:/data
  environment:
    STREAMLIT_SERVER_BASE_URL_PATH: uncounted

services:
  proxy:
    image: nginx:stable-alpine
    restart: unless-stopped
    ports:
      - "${UNCOUNTED_PORT:-80}:80"
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro

  first:
    <<: *process
    command: [python, -m, uncounted, --port, "8501"]

  second:
    <<: *process
    command: [python, -m, uncounted, --port, "8502"]

volumes:
  classes:
