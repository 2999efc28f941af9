from replen.cli.main import main

main()
