"""What is drawn: charts and tables as plain data, and the figures that Matplotlib makes of them."""
