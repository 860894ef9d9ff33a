import type { ReactNode } from 'react'
import { products } from '../products.ts'
import { ProductCard } from './ProductCard.tsx'

export function Catalog({ onAdd }: { onAdd: (id: string) => void }): ReactNode {
  return (
    <main id="catalog" data-feedback-context="Catalog">
      <h1>Stoneware for every day</h1>
      <p className="lead">Thrown by hand and fired in small batches.</p>
      <ul className="grid">
        {products.map((product) => (
          <ProductCard key={product.id} product={product} onAdd={() => onAdd(product.id)} />
        ))}
      </ul>
    </main>
  )
}
