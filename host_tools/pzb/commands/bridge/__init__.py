"""pzb bridge"""

import typer

from pzb.commands.bridge import games, railway, zusi

app = typer.Typer(
    no_args_is_help=True, help="Connect a unit to a layout with DCC-EX or a Z21, or to a train simulator."
)
for _command in (railway.dccex, railway.z21, railway.setup, railway.example, zusi.zusi, games.tsw, games.tsc):
    app.command()(_command)
