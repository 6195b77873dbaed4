package bound

type Headroom struct{}
