import type { MouseEvent, ReactNode } from 'react'
import { navigate, usePath } from '../use-path.ts'

export function Link({ to, children }: { to: string; children: ReactNode }): ReactNode {
  const isCurrent = usePath() === to

  function follow(event: MouseEvent): void {
    if (event.metaKey || event.ctrlKey) return
    event.preventDefault()
    navigate(to)
  }

  return (
    <a href={to} aria-current={isCurrent ? 'page' : undefined} onClick={follow}>
      {children}
    </a>
  )
}
