# Times leaps on every column of a problem, and prints JSON.
# Arguments: backward|exhaustive FILE HEADER_BYTES REPLICATES NODES

library(leaps)

arguments <- commandArgs(trailingOnly = TRUE)
method <- arguments[1]
replicates <- as.integer(arguments[4])
nodes <- as.integer(arguments[5])

input <- file(arguments[2], "rb")
invisible(readBin(input, "raw", as.integer(arguments[3])))
stack <- matrix(readBin(input, "double", replicates * nodes^2, endian = "little"), ncol = nodes, byrow = TRUE)
close(input)
colnames(stack) <- paste0("x", seq_len(nodes))

# A column's own entry is always free, so it is projected out before the timing starts.
regression <- function(node) {
  own <- stack[, node] / sqrt(sum(stack[, node]^2))
  target <- rep(as.numeric(seq_len(nodes) == node), replicates)
  target <- target - own * sum(own * target)
  others <- stack[, -node] - own %*% crossprod(own, stack[, -node])
  list(empty = sum(target^2), others = others, target = target)
}

# The squared residual of a column with 0, 1, 2... links.
search <- function(column) {
  fit <- regsubsets(column$others, column$target, intercept = FALSE, nvmax = nodes - 1, method = method, really.big = TRUE)
  c(column$empty, fit$ress[, 1])
}

# The cost of each structure on M2's path.
merge_greedily <- function(costs) {
  links <- rep(nodes - 1, nodes)
  rises <- rbind(Inf, -diff(costs))
  totals <- sum(costs[nodes, ])
  for (step in seq_len(nodes * (nodes - 1))) {
    next_rises <- rises[cbind(links + 1, seq_len(nodes))]
    cheapest <- which.min(next_rises)
    totals[step + 1] <- totals[step] + next_rises[cheapest]
    links[cheapest] <- links[cheapest] - 1
  }
  totals
}

# The cost of each structure on M1's path.
share_best <- function(costs) {
  Reduce(function(a, b) as.vector(tapply(outer(a, b, "+"), outer(seq_along(a), seq_along(b), "+"), min)), asplit(costs, 2))
}

columns <- lapply(seq_len(nodes), regression)
used <- system.time(costs <- sapply(columns, search))
totals <- if (method == "backward") merge_greedily(costs) else share_best(costs)
cat(sprintf(
  '{"CPU": %g, "DeltaSum": %.17g, "Version": "leaps %s on R %s"}\n',
  used[["user.self"]] + used[["sys.self"]], sum(sqrt(totals)), packageVersion("leaps"), getRversion()
))
