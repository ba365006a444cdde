"""What is public: the functions, and `Study`."""
