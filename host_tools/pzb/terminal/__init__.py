"""What the commands share: options, help, progress and reports."""
