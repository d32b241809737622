"""All that changes the process, or leans on Streamlit's private parts."""
