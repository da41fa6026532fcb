"""The warehouse: migrations, staging views and marts, and the code that runs them."""
