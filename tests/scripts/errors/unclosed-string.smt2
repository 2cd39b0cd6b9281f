; The error points at the quote, not at the end of the file.
(echo "never closed)
(check-sat)
