import { CircleAlert, LoaderCircle, type LucideIcon } from 'lucide-react'
import type { ReactNode } from 'react'

type Props = { icon: LucideIcon; title: string; children?: ReactNode }

export function Empty({ icon: Icon, title, children }: Props): ReactNode {
  return (
    <div className="empty">
      <Icon />
      <h2>{title}</h2>
      {children && <div className="muted">{children}</div>}
    </div>
  )
}

/** The placeholder for data that has not loaded: a spinner, or the error if loading failed. */
export function Pending({ error }: { error?: string | undefined }): ReactNode {
  if (error) {
    return (
      <Empty icon={CircleAlert} title="This cannot be shown">
        {error}
      </Empty>
    )
  }
  return (
    <output className="empty loading" aria-label="Loading">
      <LoaderCircle className="spinning" />
    </output>
  )
}
