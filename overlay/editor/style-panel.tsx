import { useState, type ReactNode } from 'react'
import { isColor, type StyleProperty } from '../../model/styles/properties.ts'
import type { Writing } from '../pick/picker-states.ts'
import { canEditSource, useUi } from '../components/context.ts'
import { isSendKey } from '../components/note-field.tsx'
import { computedStylesOf } from './page-styles.ts'
import { AlignmentField, ColorField, LengthField } from './style-fields.tsx'
import { usePostQuery } from './use-post-query.ts'

/** The order of the style panel's fields. The first three fill a row each, and the others half a row. */
const FIELD_ORDER: StyleProperty[] = [
  'color',
  'background-color',
  'text-align',
  'font-size',
  'font-weight',
  'padding',
  'margin',
  'gap',
  'border-radius',
  'width',
  'height',
]

/** The panel that edits an element's styles. Each change is stored in the draft note and previewed in the page. */
export function StylePanel({ state, element }: { state: Writing; element: Element }): ReactNode {
  const ui = useUi()
  const { t, picker, backend, actions } = ui
  const { gesture, targets } = state.draft
  const [target] = targets
  const restyle = gesture?.kind === 'restyle' ? gesture : undefined
  const changes = restyle?.changes ?? []
  const [computed] = useState(() => ({
    ...computedStylesOf(element),
    // After a reload the page already previews the draft note's style changes, so take the old values from the note.
    ...Object.fromEntries(changes.map(({ property, before }) => [property, before])),
  }))
  const request = canEditSource(ui) && target?.rendering ? { target } : null
  const { tokens = {} } = usePostQuery(backend.client, 'POST /gestures/tokens', request) ?? {}

  function change(property: StyleProperty, after: string, token?: string): void {
    const before = computed[property]
    const all = [
      ...changes.filter((it) => it.property !== property),
      ...(after === before ? [] : [{ property, before, after, ...(token && { token }) }]),
    ]
    picker.edit({ gesture: all.length > 0 ? { ...restyle, kind: 'restyle', changes: all } : null })
  }

  return (
    // oxlint-disable-next-line jsx-a11y/no-noninteractive-element-interactions
    <div
      className="style-panel"
      role="group"
      aria-label={t('style')}
      onKeyDown={(event) => {
        if (restyle && isSendKey(event) && (event.target as Element).localName === 'input')
          void actions.save()
      }}
    >
      {FIELD_ORDER.map((property) => {
        const changed = changes.find((it) => it.property === property)
        const PlainField = property === 'text-align' ? AlignmentField : LengthField
        const Field = isColor(property) ? ColorField : PlainField
        return (
          <div key={property} className="style-row" data-changed={Boolean(changed)}>
            <span>{t(property)}</span>
            <Field
              property={property}
              value={changed?.after ?? computed[property]}
              token={changed?.token}
              tokens={tokens[property] ?? []}
              onChange={(value, token) => change(property, value, token)}
            />
          </div>
        )
      })}
    </div>
  )
}
