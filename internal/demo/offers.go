package demo

import "context"

func (d *demo) addOffers(context.Context) error { return nil }
