"""The pieces of the page for animals that can be told apart."""
