# Writes the r_* files with R's defaults. They hold the same simulated responses as write.py's.
names <- c("TP53", "MDM2", "ATM")
g <- cbind(matrix(0:8, 3, byrow = TRUE) / 8 + 4 * diag(3), matrix(9:17, 3, byrow = TRUE) / 8 + 4 * diag(3))
dimnames(g) <- list(names, rep(paste(names, "KO"), 2))
write.csv(data.frame(g), "r_frame.csv")
write.csv2(g, "r_csv2.csv")
write.table(g, "r_table.txt")
write.csv(setNames(as.data.frame(as.table(g)), c("Var1", "Var2", "Freq")), "r_melted.csv")
