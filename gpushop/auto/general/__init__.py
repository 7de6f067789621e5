"""Methods for any shop that can be stated as a flexible job shop with a plant's rules."""
