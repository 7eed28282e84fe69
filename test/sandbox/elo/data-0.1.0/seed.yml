# Release 0.1.0 wrote the folder `data` from this seed, and `snapshot.json` is what it showed of it.
users:
  - { name: admin, password: secret }
  - { name: anna, password: 'a:b' }
masks:
  - name: CONTRACT
    for: [folder]
    fields:
      - NO
      - { key: DUE, type: isoDate }
      - { key: TOTAL, type: numberF2, max: 4 }
      - { key: COUNT, type: integer }
      - { key: CLERK, type: user }
      - { key: SIGNED, type: date }
  - { name: MODERN, generation: 2, fields: [IGNORED] }
workflows: [Approval]
objects:
  - path: ¶C-17
    mask: CONTRACT
    attributes: { NO: [17, 18], DUE: 2026-03-14, TOTAL: 12.5, COUNT: [1, 2], CLERK: long gone, SIGNED: in May }
    maps: { objekte: { CITY: Graz, NOTE: { blob: A long text } } }
    access: { admin: RWDELP, anna: RW }
  - { path: ¶C-17¶Terms, file: { name: terms.txt, text: Payable in 30 days. } }
  - { path: ¶Locked, lockedBy: anna }
  - { path: ¶Modern, mask: MODERN }
