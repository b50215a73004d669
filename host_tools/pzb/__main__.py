from pzb.cli import main

main()
