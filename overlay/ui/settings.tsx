import { useLayoutEffect, useRef, type ReactNode } from 'react'
import { useUi } from '../components/context.ts'
import { Button, Select } from '../components/controls.tsx'

export function Settings(): ReactNode {
  const { t, preferences, actions, backend } = useUi()
  const { theme, accent, locale, mode } = preferences.get()
  const file = useRef<HTMLInputElement>(null)
  useLayoutEffect(() => file.current?.closest('.settings')?.querySelector('select')?.focus(), [])

  function importChosen(input: HTMLInputElement): void {
    const [chosen] = input.files ?? []
    if (chosen) void actions.importFile(chosen).finally(() => (input.value = ''))
  }

  return (
    <div className="settings">
      <span>{t('theme')}</span>
      <Select
        label={t('theme')}
        value={theme}
        options={(['auto', 'light', 'dark'] as const).map((it) => [it, t(it)])}
        onChange={(value) => preferences.choose({ theme: value })}
      />
      <span>{t('accent')}</span>
      <input
        type="color"
        aria-label={t('accent')}
        value={accent}
        onInput={(event) => preferences.choose({ accent: event.currentTarget.value })}
      />
      <span>{t('language')}</span>
      <Select
        label={t('language')}
        value={locale}
        options={[
          ['en', 'English'],
          ['fr', 'Français'],
        ]}
        onChange={(value) => preferences.choose({ locale: value })}
      />
      {backend.client && (
        <>
          <span>{t('mode')}</span>
          <Select
            label={t('mode')}
            value={mode}
            options={(['live', 'batch'] as const).map((it) => [it, t(it)])}
            onChange={(value) => preferences.choose({ mode: value })}
          />
        </>
      )}
      <footer>
        <Button onPress={actions.exportFile}>{t('export')}</Button>
        <Button onPress={() => file.current?.click()}>{t('import')}</Button>
        <input
          ref={file}
          type="file"
          accept=".json,application/json"
          hidden
          onChange={(event) => importChosen(event.currentTarget)}
        />
      </footer>
    </div>
  )
}
