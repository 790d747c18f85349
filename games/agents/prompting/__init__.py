"""What a model is sent, and the notes that it keeps."""
