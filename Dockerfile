FROM python:3.11-slim

WORKDIR /app
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt

COPY app.py server.py ./
COPY .streamlit .streamlit
COPY pages pages
COPY estimators estimators
COPY uncounted uncounted

RUN useradd --create-home --uid 10001 uncounted && install -d -o uncounted /data
USER 10001
VOLUME /data
# A container's own address is of no use to a visitor, so none is offered.
ENV UNCOUNTED_DATA=/data STREAMLIT_SERVER_HEADLESS=true STREAMLIT_BROWSER_SERVER_ADDRESS=localhost

EXPOSE 8501
HEALTHCHECK --start-period=20s CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8501/_stcore/health', timeout=5)"]
CMD ["python", "-m", "uncounted", "--host", "0.0.0.0", "--port", "8501"]
