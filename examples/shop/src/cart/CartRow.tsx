import type { ReactNode } from 'react'
import { Button } from '../components/Button.tsx'
import { Picture } from '../components/Picture.tsx'
import { Price } from '../components/Price.tsx'
import type { Product } from '../products.ts'

type Props = { product: Product; quantity: number; onChange: (by: number) => void }

export function CartRow({ product, quantity, onChange }: Props): ReactNode {
  return (
    <tr>
      <td>
        <Picture product={product} /> {product.name}
      </td>
      <td>
        <Button aria-label={`One ${product.name} less`} onClick={() => onChange(-1)}>
          −
        </Button>
        <span className="quantity">{quantity}</span>
        <Button aria-label={`One ${product.name} more`} onClick={() => onChange(1)}>
          +
        </Button>
      </td>
      <td>
        <Price cents={product.cents * quantity} />
      </td>
    </tr>
  )
}
