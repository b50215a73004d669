"""pzb bridge"""

import typer

from pzb.commands.bridge import railway, zusi

app = typer.Typer(no_args_is_help=True, help="Connect a unit to a layout with DCC-EX or a Z21, or to Zusi 3.")
for _command in (railway.dccex, railway.z21, railway.setup, railway.example, zusi.zusi):
    app.command()(_command)
