"""The dashboard with compression and limits around it, as the `uncounted` command starts it."""

import streamlit as st

from uncounted import hosting

app = st.App("app.py", middleware=hosting.MIDDLEWARE, lifespan=hosting.lifespan)
