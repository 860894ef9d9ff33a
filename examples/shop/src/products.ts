export type Product = {
  id: string
  name: string
  glaze: string
  color: string
  shape: 'mug' | 'bowl' | 'vase' | 'jug'
  cents: number
  soldOut?: boolean
}

export const products: Product[] = [
  { id: 'mug', name: 'Morning mug', glaze: 'Rust', color: '#b9603c', shape: 'mug', cents: 2100 },
  { id: 'bowl', name: 'Noodle bowl', glaze: 'Moss', color: '#6f8061', shape: 'bowl', cents: 3400 },
  { id: 'vase', name: 'Bud vase', glaze: 'Slate', color: '#5b7186', shape: 'vase', cents: 4800 },
  {
    id: 'jug',
    name: 'Table jug',
    glaze: 'Honey',
    color: '#c79a45',
    shape: 'jug',
    cents: 5600,
    soldOut: true,
  },
]
