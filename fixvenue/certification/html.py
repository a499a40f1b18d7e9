"""The report as one HTML file, with no script and nothing to fetch."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from fixvenue.certification.results import Outcome, Report, tally
from fixvenue.printable import printable


def html_page(report: Report) -> str:
    environment = Environment(
        loader=PackageLoader("fixvenue.certification", "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # Exactly str: a macro's output is Markup, and is not to be touched again.
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    return environment.get_template("report.html").render(report=report, tally=tally, Outcome=Outcome)
