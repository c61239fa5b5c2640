<!-- The Fast DDS profile of a node that is given no other. It only turns off type lookup. -->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="shsvl" is_default_profile="true"><rtps>
    <propertiesPolicy><properties><property>
      <name>fastdds.type_propagation</name><value>disabled</value>
    </property></properties></propertiesPolicy>
  </rtps></participant>
</profiles>
