import type { ComponentProps, ReactNode } from 'react'

type Props = ComponentProps<'button'> & { kind?: 'primary' | 'quiet' }

export function Button({ kind = 'quiet', ...rest }: Props): ReactNode {
  return <button type="button" className={`button ${kind}`} {...rest} />
}
