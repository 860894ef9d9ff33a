import type { ReactNode } from 'react'
import type { Product } from '../products.ts'

const OUTLINES = {
  mug: 'M28 38h38v6h6a11 11 0 0 1 0 22h-6v2a8 8 0 0 1-8 8H36a8 8 0 0 1-8-8zm38 11v12h6a6 6 0 0 0 0-12z',
  bowl: 'M18 46h64c0 13-9 23-21 26v4H39v-4c-12-3-21-13-21-26z',
  vase: 'M43 22h14l-2 6v9c9 5 14 13 14 22 0 8-4 14-10 17H41c-6-3-10-9-10-17 0-9 5-17 14-22v-9z',
  jug: 'M29 26h31v7h3a13 13 0 0 1 4 25v10a8 8 0 0 1-8 8H40a8 8 0 0 1-8-8c0-12 0-19 5-32zm32 12 5 15a8 8 0 0 0-3-15z',
}

export function Picture({ product: { shape, color } }: { product: Product }): ReactNode {
  return (
    <svg className="picture" viewBox="0 0 100 100" style={{ color }} aria-hidden>
      <ellipse cx="50" cy="76" rx="27" ry="3" opacity="0.12" />
      <path d={OUTLINES[shape]} fill="currentColor" fillRule="evenodd" />
    </svg>
  )
}
