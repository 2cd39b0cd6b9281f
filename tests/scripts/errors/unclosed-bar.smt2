; The error points at the bar, not at the end of the file.
(declare-var |never closed Term)
(check-sat)
