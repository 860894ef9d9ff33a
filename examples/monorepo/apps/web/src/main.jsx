import { Badge } from '@kiln/ui'
import { useEffect, useState } from 'react'
import { createRoot } from 'react-dom/client'

function Stock() {
  const [items, setItems] = useState([])
  useEffect(() => {
    void fetch('/stock').then(async (response) => setItems(await response.json()))
  }, [])
  return (
    <main style={{ padding: 24 }}>
      <h1>Stock</h1>
      {items.map(({ name, left }) => (
        <p key={name}>
          {name} <Badge>{left > 0 ? <>{left} left</> : 'Sold out'}</Badge>
        </p>
      ))}
    </main>
  )
}

createRoot(document.getElementById('root')).render(<Stock />)
