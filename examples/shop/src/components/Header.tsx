import type { ReactNode } from 'react'
import { Link } from './Link.tsx'

export function Header({ count }: { count: number }): ReactNode {
  return (
    <header className="header" data-feedback-context="Header">
      <span className="brand">Kiln</span>
      <nav>
        <Link to="/">Shop</Link>
        <Link to="/cart">
          Cart <span className="count">{count}</span>
        </Link>
      </nav>
    </header>
  )
}
