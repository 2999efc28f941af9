"""The screens. They only read: what changes anything is a call to the API from the page's script."""
