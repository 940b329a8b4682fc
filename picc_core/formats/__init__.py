"""Markets in and results out: text, JSON, tables and the files of other tools."""
