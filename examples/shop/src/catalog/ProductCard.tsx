import type { ReactNode } from 'react'
import { Button } from '../components/Button.tsx'
import { Picture } from '../components/Picture.tsx'
import { Price } from '../components/Price.tsx'
import type { Product } from '../products.ts'

export function ProductCard({
  product,
  onAdd,
}: {
  product: Product
  onAdd: () => void
}): ReactNode {
  return (
    <li className="product">
      <Picture product={product} />
      <h2>{product.name}</h2>
      <p>
        {product.glaze} glaze <Price cents={product.cents} />
      </p>
      <Button disabled={product.soldOut} onClick={onAdd}>
        {product.soldOut ? 'Sold out' : 'Add to cart'}
      </Button>
    </li>
  )
}
