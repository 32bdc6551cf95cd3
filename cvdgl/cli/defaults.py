"""The command that shows and changes the saved defaults."""

import click

from cvdgl.cli import saved_defaults


@click.command()
@click.option("-t", "--type", "deficiency", metavar="TYPE", help="Save this type.")
@click.option("-s", "--severity", type=float, metavar="0..1", help="Save this severity.")
@click.option("--clear", is_flag=True, help="Go back to deutan at severity 1.")
def defaults(deficiency: str | None, severity: float | None, clear: bool) -> None:
    """Show or set the type and severity that commands start from."""
    is_setting = (deficiency, severity) != (None, None)
    if clear and is_setting:
        raise click.UsageError("--clear goes with neither -t nor -s")
    if clear:
        saved_defaults.clear()
    elif is_setting:
        old = saved_defaults.load_or_warn() or saved_defaults.BUILT_IN
        saved_defaults.save(
            old.deficiency if deficiency is None else deficiency,
            old.severity if severity is None else severity,
        )
    if saved := saved_defaults.load_or_warn():
        click.echo(f"Your defaults are {saved}. They are in {saved_defaults.path()}")
    else:
        click.echo(f"You have no defaults, so commands start from {saved_defaults.BUILT_IN}.")
