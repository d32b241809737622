"""The dashboard with compression and limits around it, as the `uncounted` command starts it."""

import streamlit as st

from uncounted.runtime import server

app = st.App("app.py", middleware=server.MIDDLEWARE, lifespan=server.lifespan)
