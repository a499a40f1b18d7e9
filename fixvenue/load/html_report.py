"""The report of a run, as one HTML file that loads nothing else."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from fixvenue import __version__
from fixvenue.load import plots, wording
from fixvenue.load.results import Results
from fixvenue.printable import printable


def render(results: Results) -> str:
    environment = Environment(
        loader=PackageLoader("fixvenue", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if isinstance(value, str) else value,
    )
    environment.filters |= {"count": "{:,.0f}".format, "span": wording.time_span}
    template = environment.get_template("load/report.html")
    return template.render(run=results, plots=plots.plots(results), frame=plots, wording=wording, version=__version__)
