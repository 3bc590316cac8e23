"""Writes the figures, tables and page of a fit or a forecast."""

from functools import partial
from pathlib import Path
from typing import Any

from tunrel.errors import InputError
from tunrel.files import make_folder
from tunrel.report.drawing import Drawing, Panel, lettered, save
from tunrel.report.page import write_page
from tunrel.report.site import fit_plots, forecast_plots, tables
from tunrel.report.table import Table, save_table
from tunrel.results_file import RESULTS_FILE, read_results
from tunrel.site.fit import ColumnFit
from tunrel.site.forecast_results import is_forecast_folder

__all__ = ["is_forecast_folder", "write_fit_report", "write_forecast_report"]

Results = dict[str, Any]


def write_fit_report(folder: Path, source: str, results: Results, fitted: ColumnFit | None) -> Path:
    """Of a fitted column, or with none, of the Q-system sampled from a log."""
    if (folder / RESULTS_FILE).exists():
        raise InputError(f"{folder}: holds the report of a study or a forecast. Choose another folder.")
    if fitted is None:
        title, drawings = f"Q from {source}", [_index_drawing(results, "Q", "")]
    else:
        title, drawings = f"{results['column']} in {source}", fit_drawings(fitted)
    listed = tables.fit_tables(results) if fitted else tables.q_system_tables(results)
    return _write(folder, title, "", results["warnings"], drawings, listed)


def write_forecast_report(folder: Path, width: float | None = None) -> Path:
    """Draw from the saved results alone."""
    results = read_results(folder)
    try:
        origin = results["provenance"]
        lead = (
            f"A Markov forecast of {results['index']} from {origin['source']}, with "
            f"{results['interpolation']} interpolation and {origin['samples']} samples at each chainage "
            f"(tunrel {origin['tunrel']}). It gives no chance to ground that its chains do not hold, such as "
            "a fault unlike anything mapped."
        )
        listed = [*tables.forecast_tables(results), *tables.chain_tables(results)]
        return _write(
            folder, results["title"], lead, results["warnings"], forecast_drawings(results), listed, width
        )
    except (LookupError, TypeError) as error:
        raise InputError(f"{folder / RESULTS_FILE}: is damaged. Run the forecast again.") from error


def fit_drawings(fitted: ColumnFit) -> list[Drawing]:
    panels: list[Panel] = [partial(fit_plots.plot_densities, fitted=fitted)]
    caption = "The histogram."
    if fitted.fits:
        panels.append(partial(fit_plots.plot_quantiles, fitted=fitted))
        caption = "(a) The best three fits over the histogram; (b) their quantiles against the data's."
    drawings = [Drawing("fit", caption, panels, columns=len(panels))]
    if pairs := fitted.correlations:
        panel = partial(fit_plots.plot_correlations, pairs=pairs)
        caption = "Spearman's rank correlation between columns. Darker is stronger, of either sign."
        drawings.append(Drawing("correlations", caption, [panel], wide=len(pairs) > 15))
    return drawings


def forecast_drawings(results: Results) -> list[Drawing]:
    index, names = results["index"], list(results["parameters"])
    along: list[Panel] = [
        partial(plot, results=results) for plot in (forecast_plots.plot_profile, forecast_plots.plot_classes)
    ]
    states: list[Panel] = [partial(forecast_plots.plot_states, results=results, name=name) for name in names]
    drawings = [
        Drawing("profile", f"(a) {index} and (b) its classes along the drive.", along, height=2.3, wide=True),
        Drawing(
            "states",
            f"The probability of each state of {lettered(names)}.",
            states,
            min(len(names), 2),
            2.1,
            wide=True,
        ),
        *(
            _index_drawing(each, index, f" at chainage {each['chainage']:.10g}")
            for each in results["examined"]
        ),
    ]
    if results["check"]:
        plots = results["check"]["accuracy"].items()
        panels: list[Panel] = [
            partial(forecast_plots.plot_accuracy, name=name, plot=plot) for name, plot in plots
        ]
        caption = (
            f"Accuracy against later mapping: {lettered([name for name, _ in plots])}. For {index} it is "
            "that of central intervals, and for the rest of the likeliest state. A calibrated forecast lies "
            "on the line."
        )
        drawings.append(
            Drawing("accuracy", caption, panels, min(len(panels), 4), 2.6 if len(panels) < 4 else 2)
        )
    return drawings


def _index_drawing(entry: Results, index: str, where: str) -> Drawing:
    panels: list[Panel] = [partial(fit_plots.plot_index, entry=entry, index=index)]
    caption = f"The distribution of {index}{where}"
    if "sensitivity" in entry:
        panels.append(partial(fit_plots.plot_tornado, ranks=entry["sensitivity"], mean=entry["mean"]))
        caption = f"(a) {caption}; (b) its mean when each parameter is low or high"
    return Drawing(f"distribution{where.replace(' ', '-')}", f"{caption}.", panels, columns=len(panels))


def _write(
    folder: Path,
    title: str,
    lead: str,
    warnings: list[str],
    drawings: list[Drawing],
    listed: list[Table],
    width: float | None = None,
) -> Path:
    make_folder(folder)
    pictures = [save(drawing, folder / "figures", width) for drawing in drawings]
    for table in listed:
        save_table(table, folder / "tables")
    page = folder / "report.html"
    write_page(
        page, "site/page.html", title=title, lead=lead, warnings=warnings, pictures=pictures, tables=listed
    )
    return page
