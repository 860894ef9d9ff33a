import { useState, type ReactNode } from 'react'
import { Button } from '../components/Button.tsx'
import { Link } from '../components/Link.tsx'
import { Price } from '../components/Price.tsx'
import { products } from '../products.ts'
import { CartRow } from './CartRow.tsx'
import { CheckoutDialog } from './CheckoutDialog.tsx'

const SHIPPING_CENTS = 600
const FREE_SHIPPING_FROM = 10_000

type Props = {
  quantities: Record<string, number>
  onChange: (id: string, by: number) => void
  onOrder: () => void
}

export function Cart({ quantities, onChange, onOrder }: Props): ReactNode {
  const [checkingOut, setCheckingOut] = useState(false)
  const chosen = products.filter(({ id }) => quantities[id])
  const subtotal = chosen.reduce((sum, { id, cents }) => sum + cents * quantities[id], 0)
  const shipping = subtotal >= FREE_SHIPPING_FROM ? 0 : SHIPPING_CENTS

  if (chosen.length === 0) {
    return (
      <main id="cart">
        <h1>Your cart is empty</h1>
        <Link to="/">Back to the shop</Link>
      </main>
    )
  }

  return (
    <main id="cart">
      <h1>Your cart</h1>
      <table>
        <thead>
          <tr>
            <th>Product</th>
            <th>Quantity</th>
            <th>Amount</th>
          </tr>
        </thead>
        <tbody>
          {chosen.map((product) => (
            <CartRow
              key={product.id}
              product={product}
              quantity={quantities[product.id]}
              onChange={(by) => onChange(product.id, by)}
            />
          ))}
        </tbody>
      </table>
      <div className="summary" data-feedback-context="Order summary" data-feedback-id="summary">
        <p>
          Shipping <Price cents={shipping} />
        </p>
        <p className="total">
          Total <Price cents={subtotal + shipping} />
        </p>
        <Button kind="primary" onClick={() => setCheckingOut(true)}>
          Check out
        </Button>
      </div>
      {checkingOut && <CheckoutDialog onClose={() => setCheckingOut(false)} onOrder={onOrder} />}
    </main>
  )
}
