"""The services that hold records. Each gives its whole current content, in the shape of its own file export."""
