"""Each user action as a plain function that returns typed records."""
