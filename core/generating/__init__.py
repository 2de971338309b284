"""What can be asked for, and handing each request to the method that makes it."""
