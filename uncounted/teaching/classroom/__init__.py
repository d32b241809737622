"""The class board's store. No Streamlit."""
