import type { CSSProperties, ReactNode } from 'react'
import { Composer } from './composer.tsx'
import { useLazy, useUi } from '../components/context.ts'
import { Dock } from './dock.tsx'
import { ManualCopy } from './manual-copy.tsx'
import { PickerMarks } from './picker-marks.tsx'
import { Pins } from './pins.tsx'

export function App(): ReactNode {
  const { preferences, options } = useUi()
  const { theme, accent, onAccent, locale, isHidden, composer } = preferences.get()
  const colors = { '--accent': accent, '--on-accent': onAccent } as CSSProperties
  const { endpoint } = options()
  const team = useLazy(Boolean(endpoint), () => import('../team/widget.tsx'))
  const whole = (
    <>
      <PickerMarks />
      {!isHidden && <Pins />}
      {!isHidden && <Dock />}
      {composer && <Composer />}
      <ManualCopy />
    </>
  )
  return (
    <section className="app" aria-label="Pinloop" lang={locale} data-theme={theme} style={colors}>
      {endpoint ? team && <team.Widget review={whole} /> : whole}
    </section>
  )
}
