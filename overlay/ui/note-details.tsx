import { TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Annotation } from '../../model/annotations/annotation.ts'
import type { Gesture } from '../../model/annotations/gesture.ts'
import { CATEGORIES } from '../../model/enums.ts'
import type { Translate } from '../messages/translate.ts'
import { useUi } from '../components/context.ts'
import { Select } from '../components/controls.tsx'

type Kind = Pick<Annotation, 'category' | 'artifact'>
type KindProps = Kind & { onChange: (changes: Partial<Kind>) => unknown }

export function KindSelects({ category, artifact, onChange }: KindProps): ReactNode {
  const { t } = useUi()
  return (
    <>
      <Select
        label={t('category')}
        value={category ?? ''}
        options={[['', t('category')], ...CATEGORIES.map((it) => [it, t(it)] as const)]}
        onChange={(value) => onChange({ category: value || null })}
      />
      <Select
        label={t('artifact')}
        value={artifact}
        options={(['code', 'design', 'requirements', 'general'] as const).map((it) => [it, t(it)])}
        onChange={(value) => onChange({ artifact: value })}
      />
    </>
  )
}

function summarizeGesture(gesture: Gesture, t: Translate): string {
  if (gesture.kind === 'area') return ''
  if (gesture.kind === 'text') return gesture.quote
  if (gesture.kind === 'retext') return `${gesture.before} → ${gesture.after}`
  if (gesture.kind === 'remove') return t('removed')
  if (gesture.kind === 'restyle')
    return gesture.changes
      .map((it) => `${it.property} ${it.before} → ${it.token ?? it.after}`)
      .join(', ')
  const { from, to } = gesture
  if (from.parent.selector !== to.parent.selector)
    return t('movedInto', to.index + 1, to.parent.selector)
  if (from.index !== to.index) return t('reordered', from.index + 1, to.index + 1)
  return t('shifted', to.rect.x - from.rect.x, to.rect.y - from.rect.y)
}

/** Shows a summary of a note's gesture, and the accessibility problems measured on its first target. */
export function Findings({ gesture, targets }: Pick<Annotation, 'gesture' | 'targets'>): ReactNode {
  const { t } = useUi()
  const quote = gesture && summarizeGesture(gesture, t)
  const { flags = [], contrast } = targets[0]?.details ?? {}
  return (
    <>
      {quote && <p className="quote">{quote}</p>}
      {flags.map((flag) => (
        <p key={flag} className="flag">
          <TriangleAlert /> {t(flag, contrast ?? '')}
        </p>
      ))}
    </>
  )
}
