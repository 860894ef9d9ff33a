import type { ReactNode } from 'react'

const euros = new Intl.NumberFormat('en-IE', { style: 'currency', currency: 'EUR' })

export function Price({ cents }: { cents: number }): ReactNode {
  return <span className="price">{euros.format(cents / 100)}</span>
}
