"""All that changes the process, or leans on Streamlit's or Starlette's private parts.

Each change to the process:

``interpreter.tune_garbage_collector``
    The collector skips the libraries' objects, and runs seldom.
``turns``
    A thread that lets pages run one at a time, and sets how often threads hand over.
``memo``, ``file_memory``
    Results that visitors share, and the memory that their files may hold together.
``server``, ``assets``, ``uploads.Paced``
    What stands around the pages when we start the server.

Each use of a private part, which has a test that fails if it stops working:

``reruns``
    Drops a rerun that a newer one has replaced.
``uploads.keep_off_the_disk``, ``uploads.forget_this_visitors``, ``uploads.is_deleted``
    Keep an upload in memory, and let go of one that was refused.
``file_memory``
    Asks whether a visitor has left.
``server.run``, ``server.lifespan``
    Start Streamlit with its address look-ups switched off, and open the browser.
``assets``
    Knows where Streamlit keeps its scripts.
"""
