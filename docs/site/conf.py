"""Sphinx's settings for the site. build.py gathers the pages that it reads."""

import os
import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))  # for myst_heading_slug_func

CALCULATOR = ("inputs", "address", "chart", "results", "form")

project = html_title = "Arithmetic forwards"
extensions = ["myst_nb", "sphinx_copybutton"]
templates_path = ["templates"]

nb_execution_mode = "off"
nb_render_markdown_format = "myst"  # what show.text and show.table give
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
myst_enable_extensions = ["attrs_block", "dollarmath", "html_image", "substitution"]
myst_dmath_allow_digits = False  # "$100 or $200" is money
myst_dmath_allow_space = False
myst_heading_anchors = 3
myst_heading_slug_func = "addresses.slug"
myst_substitutions = {"repository": ""}

mathjax_path = "mathjax/tex-chtml.js"
mathjax3_config = {"options": {"enableMenu": False}}  # its choices load parts that we leave out

html_theme = "sphinx_book_theme"
html_theme_options: dict[str, Any] = {
    "use_download_button": False,
    "use_fullscreen_button": False,
    "footer_content_items": [],
    "navbar_persistent": [],  # or a second search bar stands above every page
    "show_prev_next": False,  # each notebook ends with its own link to the next
}
html_static_path = ["static"]
html_css_files = ["site.css"]
html_js_files = ["fit.js", "drawers.js", "download.js"]
html_copy_source = False
html_use_index = False

# GitHub sets these two in a workflow. Any other build knows of no repository, and links none.
if os.environ.get("GITHUB_SERVER_URL") and os.environ.get("GITHUB_REPOSITORY"):
    repository = f"{os.environ['GITHUB_SERVER_URL']}/{os.environ['GITHUB_REPOSITORY']}"
    myst_substitutions["repository"] = f"The code is in [the repository]({repository})."
    html_theme_options["repository_url"] = repository
    html_theme_options["repository_provider"] = "github"
    html_theme_options["use_repository_button"] = True


def add_the_calculator(app: Any, page: str, *_: Any) -> None:
    if page == "calculator":
        app.add_css_file("calculator/calculator.css", priority=900)
        app.add_js_file("forwards.js")
        for name in CALCULATOR:
            app.add_js_file(f"calculator/{name}.js")


def setup(app: Any) -> None:
    app.connect("html-page-context", add_the_calculator)
