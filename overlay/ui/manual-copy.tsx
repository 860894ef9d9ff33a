import { X } from 'lucide-react'
import type { ReactNode } from 'react'
import { useUi, useValue } from '../components/context.ts'
import { Button, closesOnEscape } from '../components/controls.tsx'
import { Floating } from '../components/floating.tsx'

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
    <Floating
      className="card manual"
      role="dialog"
      aria-label={t('collect')}
      box={undefined}
      side="bottom"
      gap={0}
      {...closesOnEscape(close)}
    >
      <header>
        <strong className="subject">{t('copyByHand')}</strong>
        <Button icon={X} label={t('close')} onPress={close} />
      </header>
      <textarea
        ref={selectAll}
        readOnly
        rows={12}
        aria-label={t('annotations')}
        value={manualCopy}
      />
    </Floating>
  )
}
