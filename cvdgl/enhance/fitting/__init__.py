"""What fitting a colour table by gradient descent needs. `adaptive` and `steady` share it."""
