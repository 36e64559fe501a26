<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-mintrop">
    <comment>Mintrop project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="mintrop"/>
    <glob pattern="*.mintrop"/>
  </mime-type>
</mime-info>
