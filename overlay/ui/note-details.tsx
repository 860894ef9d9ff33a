import { TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Annotation } from '../../model/annotation.ts'
import { describeGesture } from '../../model/gesture-words.ts'
import { CATEGORIES } from '../../model/vocabulary.ts'
import { useUi } from './context.ts'
import { Select } from './controls.tsx'

type Kind = Pick<Annotation, 'category' | 'artifact'>

export function KindSelects({
  category,
  artifact,
  onChange,
}: Kind & { onChange: (changes: Partial<Kind>) => unknown }): ReactNode {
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

/** What the person did besides pointing, and what is wrong with the element by measure. */
export function Findings({ gesture, targets }: Pick<Annotation, 'gesture' | 'targets'>): ReactNode {
  const { t } = useUi()
  const { flags = [], contrast } = targets[0]?.details ?? {}
  return (
    <>
      {gesture && gesture.kind !== 'area' && (
        <p className="quote">
          {gesture.kind === 'retext'
            ? `${gesture.before} → ${gesture.after}`
            : describeGesture(gesture)[1]}
        </p>
      )}
      {flags.map((flag) => (
        <p key={flag} className="flag">
          <TriangleAlert /> {t(flag, contrast ?? '')}
        </p>
      ))}
    </>
  )
}
