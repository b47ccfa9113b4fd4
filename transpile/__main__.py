from transpile.cli import command

command()
