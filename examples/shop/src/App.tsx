import { useState, type ReactNode } from 'react'
import { Cart } from './cart/Cart.tsx'
import { Catalog } from './catalog/Catalog.tsx'
import { Header } from './components/Header.tsx'
import { usePath } from './use-path.ts'

export function App(): ReactNode {
  const path = usePath()
  const [quantities, setQuantities] = useState<Record<string, number>>({ mug: 2, bowl: 1 })
  const count = Object.values(quantities).reduce((sum, quantity) => sum + quantity, 0)

  function change(id: string, by: number): void {
    setQuantities((current) => ({ ...current, [id]: (current[id] ?? 0) + by }))
  }

  return (
    <>
      <Header count={count} />
      {path === '/cart' ? (
        <Cart quantities={quantities} onChange={change} onOrder={() => setQuantities({})} />
      ) : (
        <Catalog onAdd={(id) => change(id, 1)} />
      )}
    </>
  )
}
