"""What Mintrop has to say, as typed values, and the words that are made from them for each reader."""
