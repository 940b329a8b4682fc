"""HTML, SVG and plain text, shared by the page, the command line and notebooks."""
