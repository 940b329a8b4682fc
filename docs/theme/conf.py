"""Sphinx's settings for the manual. tooling/manual.py runs it."""

project = "picc"
html_title = "The picc manual"
extensions = ["myst_parser"]
myst_heading_anchors = 3
highlight_language = "text"
smartquotes = False  # it would turn the --flags in a sentence into dashes

html_theme = "furo"
pygments_style = "a11y-high-contrast-light"
pygments_dark_style = "a11y-high-contrast-dark"
templates_path = ["templates"]
html_static_path = ["manual.css"]
html_css_files = ["manual.css"]
html_copy_source = False
html_use_index = False
html_show_copyright = False


def _colours(accent: str, paper: str, panel: str, ink: str, muted: str) -> dict[str, str]:
    return {
        "color-brand-primary": accent,
        "color-brand-content": accent,
        "color-brand-visited": accent,
        "color-background-primary": paper,
        "color-background-secondary": panel,
        "color-foreground-primary": ink,
        "color-foreground-secondary": muted,
        "color-foreground-muted": muted,
    }


# The page's own colours.
html_theme_options = {
    "light_css_variables": _colours("#0b6270", "#ffffff", "#f5f3ee", "#1f2328", "#5c6470"),
    "dark_css_variables": _colours("#6cc9d3", "#16191d", "#21262c", "#e8e6e1", "#a6adb7"),
    "top_of_page_buttons": [],
}
