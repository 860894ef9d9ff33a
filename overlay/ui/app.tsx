import type { CSSProperties, ReactNode } from 'react'
import { Composer } from './composer.tsx'
import { useUi } from './context.ts'
import { Dock } from './dock.tsx'
import { ManualCopy } from './manual-copy.tsx'
import { PickerMarks } from './picker-marks.tsx'
import { Pins } from './pins.tsx'

export function App(): ReactNode {
  const { theme, accent, onAccent, locale, isHidden, composer } = useUi().preferences.get()
  const colors = { '--accent': accent, '--on-accent': onAccent } as CSSProperties
  return (
    <section className="app" aria-label="Pinloop" lang={locale} data-theme={theme} style={colors}>
      <PickerMarks />
      {!isHidden && <Pins />}
      {!isHidden && <Dock />}
      {composer && <Composer />}
      <ManualCopy />
    </section>
  )
}
