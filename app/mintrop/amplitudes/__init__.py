"""Head-wave amplitudes: their measurement, spreading and products, and what they say about the refractor."""
