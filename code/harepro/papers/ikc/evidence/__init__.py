"""What the model is set against: data files, and numbers quoted from elsewhere."""
