"""What a course needs: the tutorials, and exercises that check an answer."""
