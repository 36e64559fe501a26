"""What the engineer asks: how to lay out a survey, what it may miss, and what the velocities mean for the ground."""
