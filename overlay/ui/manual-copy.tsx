import type { ReactNode } from 'react'
import { useUi, useValue } from '../components/context.ts'
import { closesOnEscape } from '../components/controls.tsx'
import { FloatingCard, CardHeader } from '../components/cards.tsx'

function selectAll(field: HTMLTextAreaElement | null): void {
  field?.focus()
  field?.select()
}

export function ManualCopy(): ReactNode {
  const { t, view } = useUi()
  const { manualCopy } = useValue(view)
  const close = (): void => view.set({})
  if (!manualCopy) return null
  return (
    <FloatingCard className="manual" label={t('collect')} {...closesOnEscape(close)}>
      <CardHeader title={t('copyByHand')} onClose={close} />
      <textarea
        ref={selectAll}
        readOnly
        rows={12}
        aria-label={t('annotations')}
        value={manualCopy}
      />
    </FloatingCard>
  )
}
