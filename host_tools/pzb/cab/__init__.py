"""The driving cab in the browser. Train, line and verdicts are here; the page only shows them and sends inputs."""
